/* dzfs serve: be the ASMDC for a machine at the other end of a serial port. */
#include "dzfs/device/host.h"
#include "tools/cli/output.h"
#include "tools/drives/disks.h"
#include "tools/host/serial_port.h"
#include "tools/host/signals.h"
#include "tools/host/wall_clock.h"
#include "tools/serve/commands.h"
#include "tools/serve/framer.h"

#include <inttypes.h>

#define TICK (DZFS_SECOND / DISKS_TICK_RATE)

struct server {
    struct disks disks;
    struct serial_port port;
    struct asmdc asmdc;
    struct framer framer;
    int64_t last_tick;
    bool unplugged;
};

static void run_command(void *context, const uint8_t *bytes, size_t count)
{
    struct server *server = context;
    int64_t now = wall_clock_now(&(struct wall_clock){0}, 0);
    for (size_t i = 0; i < count; i++)
        asmdc_receive(&server->asmdc, &server->disks.drives, bytes[i], now);
    uint8_t reply[ASMDC_REPLY_ROOM];
    size_t length = 0;
    for (int byte; (byte = asmdc_transmit(&server->asmdc)) >= 0;)
        reply[length++] = (uint8_t)byte;
    server->unplugged = server->unplugged || !serial_port_write(&server->port, reply, length);
}

static void report_dropped(void *context, uint8_t code, size_t count)
{
    cli_warning("%s: dropped command %02X, which stopped after %zu bytes",
                ((struct server *)context)->port.path, code, count);
}

static void report_ignored(void *context, size_t count)
{
    cli_warning("%s: ignored %zu byte%s that made no sense as commands",
                ((struct server *)context)->port.path, count, count == 1 ? "" : "s");
}

/* The machine lives in real time. A long wait of our own counts as one tick. */
static void tick(struct server *server)
{
    int64_t now = dzfs_host_now(CLOCK_MONOTONIC);
    if (now - server->last_tick < TICK)
        return;
    server->last_tick = now;
    disks_tick(&server->disks);
}

/*
 * Silence is counted in waits that found nothing, not by the clock, so that time we spend on the
 * disks is never taken for a pause of the machine's.
 */
static bool serve(struct server *server)
{
    const int step = FRAMER_PAUSE_MILLISECONDS / 5;
    int silence = FRAMER_STALL_MILLISECONDS;
    while (!signals_caught() && !server->disks.failed && !server->unplugged) {
        uint8_t bytes[1024];
        bool asleep = silence >= FRAMER_STALL_MILLISECONDS;
        ssize_t count = serial_port_read(&server->port, bytes, sizeof bytes, asleep ? -1 : step);
        if (count < 0)
            return false;
        tick(server);
        for (ssize_t i = 0; i < count; i++)
            framer_receive(&server->framer, bytes[i]);
        silence = count > 0 ? 0 : silence + step;
        if (silence == FRAMER_PAUSE_MILLISECONDS)
            framer_pause(&server->framer);
        if (silence == FRAMER_STALL_MILLISECONDS) {
            framer_stall(&server->framer);
            disks_sync(&server->disks);
        }
    }
    return !server->unplugged;
}

static int run(const struct cli_args *args)
{
    uint32_t baud = SERIAL_PORT_BAUD;
    if (!cli_number(args, "baud", 1, UINT32_MAX, &baud))
        return CLI_USAGE;
    if (!serial_port_has_rate(baud))
        return cli_usage_error(args, "%" PRIu32 " is not a standard baud rate from 1200 to 921600",
                               baud);

    struct server server = {.asmdc = {.one_image = cli_has(args, "one-image")}};
    server.framer = (struct framer){.asmdc = &server.asmdc,
                                    .context = &server,
                                    .run = run_command,
                                    .dropped = report_dropped,
                                    .ignored = report_ignored};
    int status = disks_open(&server.disks, args, args->operands + 1, args->operand_count - 1);
    server.disks.trace = cli_has(args, "trace");
    if (status == CLI_DONE && !serial_port_open(&server.port, args->operands[0], baud))
        status = CLI_FAILED;
    if (status == CLI_DONE) {
        signals_catch(0);
        unsigned images = drives_image_count(&server.disks.drives);
        printf("Serving %u image%s at %" PRIu32 " baud. Ctrl-C stops.\n", images,
               images == 1 ? "" : "s", baud);
        fflush(stdout);
        status = serve(&server) ? CLI_DONE : CLI_FAILED;
    }
    serial_port_close(&server.port);
    return disks_close(&server.disks) ? status : CLI_FAILED;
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
