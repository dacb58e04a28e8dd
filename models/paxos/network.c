#include "network.h"

#include <netinet/in.h>
#include <poll.h>
#include <signal.h>
#include <stdlib.h>
#include <sys/signalfd.h>
#include <sys/socket.h>

static struct sockaddr_in loopback(uint16_t port) {
    return (struct sockaddr_in){
        .sin_family = AF_INET, .sin_port = htons(port), .sin_addr = {htonl(INADDR_LOOPBACK)}};
}

static int stop_signals(void) {
    sigset_t set;
    sigemptyset(&set);
    sigaddset(&set, SIGINT);
    sigaddset(&set, SIGTERM);
    sigprocmask(SIG_BLOCK, &set, NULL);
    return signalfd(-1, &set, 0);
}

bool network_open(struct network *network) {
    struct sockaddr_in address = loopback(network->port);
    socklen_t size = sizeof address;
    network->signals = stop_signals();
    network->socket = socket(AF_INET, SOCK_DGRAM, 0);
    if (network->signals < 0 || network->socket < 0 ||
        bind(network->socket, (struct sockaddr *)&address, size) ||
        getsockname(network->socket, (struct sockaddr *)&address, &size))
        return false;
    network->port = ntohs(address.sin_port);
    return true;
}

int network_draw(struct network *network, int bound) {
    return (int)(erand48(network->random) * bound);
}

static void transmit(struct network *network, uint16_t port, struct message message) {
    struct sockaddr_in address = loopback(port);
    int copies = network_draw(network, 100) < network->duplication ? 2 : 1;
    while (copies--)
        sendto(network->socket, &message, sizeof message, 0, (struct sockaddr *)&address,
               sizeof address);
}

/* A message that is held back goes out after the next one to the same port. */
void network_send(struct network *network, uint16_t port, struct message message) {
    if (network_draw(network, 100) < network->loss)
        return;
    if (!network->held_for && network_draw(network, 100) < network->reordering) {
        network->held = message;
        network->held_for = port;
        return;
    }
    transmit(network, port, message);
    if (network->held_for == port) {
        transmit(network, port, network->held);
        network->held_for = 0;
    }
}

uint16_t network_receive(struct network *network, struct message *message, int timeout_ms) {
    struct pollfd sources[] = {{network->socket, POLLIN, 0}, {network->signals, POLLIN, 0}};
    struct sockaddr_in sender = {0};
    socklen_t size = sizeof sender;
    poll(sources, 2, timeout_ms);
    network->stopped = sources[1].revents;
    if (network->stopped || recvfrom(network->socket, message, sizeof *message, MSG_DONTWAIT,
                                     (struct sockaddr *)&sender, &size) != sizeof *message)
        return 0;
    return ntohs(sender.sin_port);
}
