; The colours of the system's messages, on the models whose programs cannot change them.

col_kernel_debug:    db 0
col_kernel_disk:     db 0
col_kernel_error:    db 0
col_kernel_info:     db 0
col_kernel_notice:   db 0
col_kernel_warning:  db 0
col_kernel_welcome:  db 0
col_CLI_debug:       db 0
col_CLI_disk:        db 0
col_CLI_error:       db 0
col_CLI_info:        db 0
col_CLI_input:       db 0
col_CLI_notice:      db 0
col_CLI_prompt:      db 0
col_CLI_warning:     db 0
