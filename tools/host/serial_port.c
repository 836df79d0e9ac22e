#include "tools/host/serial_port.h"

#include "tools/cli/output.h"
#include "tools/host/signals.h"

#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <string.h>
#include <sys/file.h>
#include <unistd.h>

static speed_t speed_of(uint32_t baud)
{
    static const struct {
        uint32_t baud;
        speed_t speed;
    } rates[] = {
        {1200, B1200},     {2400, B2400},     {4800, B4800},     {9600, B9600},
        {19200, B19200},   {38400, B38400},   {57600, B57600},   {115200, B115200},
        {230400, B230400}, {460800, B460800}, {921600, B921600},
    };
    for (size_t i = 0; i < sizeof rates / sizeof *rates; i++)
        if (rates[i].baud == baud)
            return rates[i].speed;
    return B0;
}

bool serial_port_has_rate(uint32_t baud)
{
    return speed_of(baud) != B0;
}

/* Returns NULL, or why the port cannot be used. */
static const char *configure(struct serial_port *port, uint32_t baud)
{
    if (tcgetattr(port->fd, &port->usual) != 0)
        return errno == ENOTTY ? "not a serial port" : strerror(errno);
    if (flock(port->fd, LOCK_EX | LOCK_NB) != 0)
        return "busy: another program is using the port";
    struct termios raw = port->usual;
    cfmakeraw(&raw);
    /* A machine that is switched on or off sends breaks and broken frames, which are not bytes. */
    raw.c_iflag = (raw.c_iflag & ~(tcflag_t)IXOFF) | IGNBRK | IGNPAR | INPCK;
    raw.c_cflag = (raw.c_cflag & ~(tcflag_t)(CSTOPB | CRTSCTS)) | CLOCAL | CREAD;
    cfsetspeed(&raw, speed_of(baud));
    return tcsetattr(port->fd, TCSANOW, &raw) == 0 ? NULL : strerror(errno);
}

bool serial_port_open(struct serial_port *port, const char *path, uint32_t baud)
{
    *port = (struct serial_port){.fd = open(path, O_RDWR | O_NOCTTY | O_NONBLOCK | O_CLOEXEC)};
    const char *fault = port->fd < 0 ? strerror(errno) : configure(port, baud);
    if (!fault) {
        port->path = path;
        return true;
    }
    cli_error("%s: %s", path, fault);
    if (port->fd >= 0)
        close(port->fd);
    return false;
}

/* Tells a port that has gone from one that has nothing for us yet. */
static bool is_gone(const struct serial_port *port, ssize_t result)
{
    if (result > 0 || (result < 0 && (errno == EAGAIN || errno == EINTR)))
        return false;
    cli_error("%s: the port was unplugged or closed%s%s", port->path, result ? ": " : "",
              result ? strerror(errno) : "");
    return true;
}

ssize_t serial_port_read(struct serial_port *port, uint8_t *bytes, size_t room, int milliseconds)
{
    if (!signals_poll(port->fd, POLLIN, milliseconds))
        return 0;
    ssize_t count = read(port->fd, bytes, room);
    return is_gone(port, count) ? -1 : count < 0 ? 0 : count;
}

bool serial_port_write(struct serial_port *port, const uint8_t *bytes, size_t count)
{
    while (count > 0 && !signals_caught()) {
        ssize_t written = write(port->fd, bytes, count);
        if (is_gone(port, written))
            return false;
        if (written < 0) {
            signals_poll(port->fd, POLLOUT, -1);
            continue;
        }
        bytes += written;
        count -= (size_t)written;
    }
    return true;
}

void serial_port_close(struct serial_port *port)
{
    if (!port->path)
        return;
    tcsetattr(port->fd, TCSANOW, &port->usual);
    close(port->fd);
    port->path = NULL;
}
