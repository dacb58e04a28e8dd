#include "channel.h"

#include <netinet/in.h>
#include <poll.h>
#include <stdlib.h>
#include <sys/socket.h>

static bool open_end(struct channel *end, struct sockaddr_in *address) {
    socklen_t size = sizeof *address;
    *address = (struct sockaddr_in){.sin_family = AF_INET, .sin_addr = {htonl(INADDR_LOOPBACK)}};
    end->socket = socket(AF_INET, SOCK_DGRAM, 0);
    return end->socket >= 0 && !bind(end->socket, (struct sockaddr *)address, size) &&
           !getsockname(end->socket, (struct sockaddr *)address, &size);
}

bool channel_pair(struct channel ends[2], double loss, unsigned seed) {
    struct sockaddr_in addresses[2];
    for (unsigned short i = 0; i < 2; i++) {
        ends[i] = (struct channel){.loss = loss, .random = {i, seed & 0xffff, seed >> 16}};
        if (!open_end(&ends[i], &addresses[i]))
            return false;
    }
    return !connect(ends[0].socket, (struct sockaddr *)&addresses[1], sizeof *addresses) &&
           !connect(ends[1].socket, (struct sockaddr *)&addresses[0], sizeof *addresses);
}

void channel_send(struct channel *channel, struct message message) {
    if (erand48(channel->random) >= channel->loss)
        send(channel->socket, &message, sizeof message, 0);
}

bool channel_await(const struct channel *channel, int timeout_ms) {
    return poll(&(struct pollfd){.fd = channel->socket, .events = POLLIN}, 1, timeout_ms) > 0;
}

bool channel_receive(const struct channel *channel, struct message *message, int timeout_ms) {
    return channel_await(channel, timeout_ms) &&
           recv(channel->socket, message, sizeof *message, MSG_DONTWAIT) == sizeof *message;
}
