#include "sw/host/link/serial.h"

#include <errno.h>
#include <fcntl.h>
#include <linux/serial.h>
#include <math.h>
#include <poll.h>
#include <string.h>
#include <sys/file.h>
#include <sys/ioctl.h>
#include <termios.h>
#include <unistd.h>

#include "sw/host/host_clock.h"

#define SPEED B3000000
_Static_assert(SERIAL_BAUD == 3000000, "SPEED must be that");

enum {
    SEND_TIMEOUT_MS = 2000
};

/* FTDI bridges otherwise hold a short reply back for 16 ms. Other ports refuse, which is fine. */
static void ask_for_low_latency(int file) {
    struct serial_struct details;
    if (ioctl(file, TIOCGSERIAL, &details) == 0) {
        details.flags |= (int)ASYNC_LOW_LATENCY;
        ioctl(file, TIOCSSERIAL, &details);
    }
}

static bool set_up(const struct serial *serial, struct error *error) {
    struct termios mode;
    if (tcgetattr(serial->file, &mode) != 0) {
        return fail(error, "%s is not a serial port", serial->path);
    }
    if (flock(serial->file, LOCK_EX | LOCK_NB) != 0 && errno == EWOULDBLOCK) {
        return fail(error, "%s is in use by another program", serial->path);
    }
    cfmakeraw(&mode);
    mode.c_iflag &= ~(tcflag_t)(IXOFF | IXANY | INPCK);
    mode.c_cflag = (mode.c_cflag & ~(tcflag_t)(CRTSCTS | CSTOPB)) | CLOCAL | CREAD;
    cfsetspeed(&mode, SPEED);
    /* A driver that cannot reach the speed picks another without failing. */
    if (tcsetattr(serial->file, TCSANOW, &mode) != 0 || tcgetattr(serial->file, &mode) != 0 ||
        cfgetospeed(&mode) != SPEED) {
        return fail(error, "%s cannot run at %d baud", serial->path, SERIAL_BAUD);
    }
    ask_for_low_latency(serial->file);
    tcflush(serial->file, TCIFLUSH);
    return true;
}

bool serial_open(struct serial *serial, const char *path, struct error *error) {
    *serial = (struct serial){path, open(path, O_RDWR | O_NOCTTY | O_NONBLOCK | O_CLOEXEC)};
    if (serial->file < 0) {
        return fail(error, "cannot open %s: %s%s", path, strerror(errno),
                    errno == EACCES ? " (serial ports usually belong to the group dialout)" : "");
    }
    if (!set_up(serial, error)) {
        serial_close(serial);
        return false;
    }
    return true;
}

static bool is_gone(const struct serial *serial, struct error *error) {
    return fail(error, "%s was unplugged or closed", serial->path);
}

static bool send_bytes(void *self, const uint8_t *bytes, size_t count, struct error *error) {
    const struct serial *serial = self;
    while (count) {
        if (poll(&(struct pollfd){serial->file, POLLOUT, 0}, 1, SEND_TIMEOUT_MS) == 0) {
            return fail(error, "%s takes no more bytes", serial->path);
        }
        ssize_t sent = write(serial->file, bytes, count);
        if (sent < 0 && errno != EAGAIN && errno != EINTR) {
            return is_gone(serial, error);
        }
        if (sent > 0) {
            bytes += sent;
            count -= (size_t)sent;
        }
    }
    return true;
}

static bool receive_bytes(void *self, uint8_t *bytes, size_t capacity, size_t *count,
                          double timeout_s, struct error *error) {
    const struct serial *serial = self;
    struct pollfd port = {serial->file, POLLIN, 0};
    *count = 0;
    if (poll(&port, 1, (int)ceil(timeout_s * 1e3)) <= 0) {
        return true;
    }
    ssize_t received = read(serial->file, bytes, capacity);
    if (received > 0) {
        *count = (size_t)received;
        return true;
    }
    return (received < 0 && errno == EAGAIN && port.revents == POLLIN) || is_gone(serial, error);
}

static double now(void *self) {
    (void)self;
    return host_clock();
}

struct transport serial_transport(struct serial *serial) {
    return (struct transport){serial, send_bytes, receive_bytes, now};
}

void serial_close(struct serial *serial) {
    close(serial->file);
    serial->file = -1;
}
