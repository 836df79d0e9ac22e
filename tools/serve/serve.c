/* dzfs serve: be the ASMDC for a machine at the other end of a serial port. */
#include "emu/chips/asmdc.h"
#include "tools/cli/output.h"
#include "tools/drives/disks.h"
#include "tools/host/serial_port.h"
#include "tools/host/signals.h"
#include "tools/host/wall_clock.h"
#include "tools/serve/commands.h"

#include <inttypes.h>

/* A machine never pauses inside a command, so after this long it has been reset or switched off. */
enum {
    SILENCE_MILLISECONDS = 1000
};

static bool answer(struct asmdc *asmdc, struct serial_port *port)
{
    uint8_t reply[ASMDC_REPLY_ROOM];
    size_t length = 0;
    for (int byte; (byte = asmdc_transmit(asmdc)) >= 0;)
        reply[length++] = (uint8_t)byte;
    return serial_port_write(port, reply, length);
}

static bool settle(struct asmdc *asmdc, struct disks *disks, const char *port)
{
    if (asmdc->request_length)
        cli_warning("%s: dropped command %02X, which stopped after %u bytes", port,
                    asmdc->request[0], asmdc->request_length);
    asmdc_resynchronise(asmdc);
    return disks_sync(disks);
}

static bool serve(struct asmdc *asmdc, struct disks *disks, struct serial_port *port)
{
    bool settled = true;
    while (!signals_caught() && !disks->failed) {
        uint8_t bytes[1024];
        ssize_t count =
            serial_port_read(port, bytes, sizeof bytes, settled ? -1 : SILENCE_MILLISECONDS);
        if (count < 0 || (count == 0 && !settle(asmdc, disks, port->path)))
            return false;
        settled = count == 0;
        int64_t now = wall_clock_now(&(struct wall_clock){0}, 0);
        for (ssize_t i = 0; i < count; i++) {
            asmdc_receive(asmdc, &disks->drives, bytes[i], now);
            if (!answer(asmdc, port))
                return false;
        }
    }
    return true;
}

static int run(const struct cli_args *args)
{
    uint32_t baud = SERIAL_PORT_BAUD;
    if (!cli_number(args, "baud", 1, UINT32_MAX, &baud))
        return CLI_USAGE;
    if (!serial_port_has_rate(baud))
        return cli_usage_error(args, "%" PRIu32 " is not a standard baud rate from 1200 to 921600",
                               baud);

    struct disks disks;
    struct serial_port port = {0};
    struct asmdc asmdc = {.one_image = cli_has(args, "one-image")};
    int status = disks_open(&disks, args, args->operands + 1, args->operand_count - 1);
    disks.trace = cli_has(args, "trace");
    if (status == CLI_DONE && !serial_port_open(&port, args->operands[0], baud))
        status = CLI_FAILED;
    if (status == CLI_DONE) {
        signals_catch(0);
        unsigned images = drives_image_count(&disks.drives);
        printf("Serving %u image%s at %" PRIu32 " baud. Ctrl-C stops.\n", images,
               images == 1 ? "" : "s", baud);
        fflush(stdout);
        status = serve(&asmdc, &disks, &port) ? CLI_DONE : CLI_FAILED;
    }
    serial_port_close(&port);
    return disks_close(&disks) ? status : CLI_FAILED;
}

const struct cli_command serve_command = {
    .name = "serve",
    .operands = "PORT IMAGE... | PORT FOLDER",
    .summary = "be a machine's disk controller, on a serial port",
    .options =
        (const struct cli_option[]){
            {"baud", 0, "N", "the line's speed (default: 115200)"},
            DISKS_OPTIONS,
            {"one-image", 0, NULL, "speak the protocol of dzOS 2022.11.23"},
            {"trace", 0, NULL, "show each command on stderr"},
            {0},
        },
    .min_operands = 2,
    .max_operands = CLI_ANY,
    .run = run,
};
