; The part of the shell that every model has. It starts with the prompt, where programs return.

        include "shell/prompt.asm"
        include "shell/commands.asm"
        include "shell/input.asm"
        include "shell/files.asm"
        include "shell/catalogue.asm"
        include "shell/memory.asm"
        include "shell/clock.asm"
