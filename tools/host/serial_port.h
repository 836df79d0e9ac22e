/* A serial port or pty, raw and 8N1. Each function that fails has reported why. */
#ifndef TOOLS_HOST_SERIAL_PORT_H
#define TOOLS_HOST_SERIAL_PORT_H

#include <stdbool.h>
#include <stdint.h>
#include <sys/types.h>
#include <termios.h>

enum {
    SERIAL_PORT_BAUD = 115200
};

struct serial_port {
    const char *path; /* NULL while it is closed */
    int fd;
    struct termios usual;
};

bool serial_port_has_rate(uint32_t baud);

/* Opens and locks the port. `path` must outlive it. */
bool serial_port_open(struct serial_port *port, const char *path, uint32_t baud);

/* Waits up to `milliseconds` (-1: for ever). Returns a count, 0 for none or a signal, or -1. */
ssize_t serial_port_read(struct serial_port *port, uint8_t *bytes, size_t room, int milliseconds);

/* Sends all of it, unless a signal asks us to end. */
bool serial_port_write(struct serial_port *port, const uint8_t *bytes, size_t count);

void serial_port_close(struct serial_port *port);

#endif
