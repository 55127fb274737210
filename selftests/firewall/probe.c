// SPDX-License-Identifier: GPL-2.0
/*
 * usage: probe TO FROM...
 *        probe --flood TO FROM
 *
 * Sends a datagram from each address to port 9 of TO, a local address, and prints those that got
 * through. A flood goes to port 19 until SIGTERM, and prints how many were sent and got through.
 */
#include <err.h>
#include <netdb.h>
#include <sched.h>
#include <signal.h>
#include <stdatomic.h>
#include <stdbool.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

struct endpoint {
	int fd;
	struct addrinfo *address;
};

static struct endpoint receiver, control;
static atomic_bool stopped;

static struct endpoint bound_to(const char *host, const char *port)
{
	const struct addrinfo hints = { .ai_flags = AI_NUMERICHOST, .ai_socktype = SOCK_DGRAM };
	struct endpoint end;
	const int on = 1;

	if (getaddrinfo(host, port, &hints, &end.address))
		errx(2, "not an address: %s", host);
	end.fd = socket(end.address->ai_family, SOCK_DGRAM, 0);
	if (setsockopt(end.fd, IPPROTO_IP, IP_FREEBIND, &on, sizeof(on)) ||
	    bind(end.fd, end.address->ai_addr, end.address->ai_addrlen) ||
	    getsockname(end.fd, end.address->ai_addr, &end.address->ai_addrlen))
		err(2, "%s", host);
	return end;
}

static void send_to(int fd, const struct endpoint *to)
{
	if (sendto(fd, "", 1, 0, to->address->ai_addr, to->address->ai_addrlen) != 1)
		err(2, "sendto");
}

/*
 * One CPU delivers in order. So when a second datagram, which nothing blocks, has arrived, the
 * first has too or was dropped, and nothing has to time out.
 */
static bool gets_through(int sender)
{
	char byte;

	send_to(sender, &receiver);
	send_to(control.fd, &control);
	if (recv(control.fd, &byte, 1, 0) != 1)
		err(2, "recv");
	return recv(receiver.fd, &byte, 1, MSG_DONTWAIT) == 1;
}

static void stop(int signal)
{
	stopped = true;
}

static void flood(int sender)
{
	unsigned long sent, through = 0;

	signal(SIGTERM, stop);
	for (sent = 0; !stopped; sent++)
		through += gets_through(sender);
	printf("%lu sent, %lu through\n", sent, through);
}

static void stay_on_this_cpu(void)
{
	cpu_set_t cpus;

	CPU_ZERO(&cpus);
	CPU_SET(sched_getcpu(), &cpus);
	if (sched_setaffinity(0, sizeof(cpus), &cpus))
		err(2, "sched_setaffinity");
}

int main(int argc, char **argv)
{
	const bool floods = argc == 4 && !strcmp(argv[1], "--flood");

	if (argc < 3)
		errx(2, "usage: probe [--flood] TO FROM...");
	stay_on_this_cpu();
	receiver = bound_to(argv[1 + floods], floods ? "19" : "9");
	control = bound_to("127.0.0.1", "0");
	if (floods) {
		flood(bound_to(argv[3], "0").fd);
		return 0;
	}
	for (int i = 2; i < argc; i++) {
		if (gets_through(bound_to(argv[i], "0").fd))
			puts(argv[i]);
	}
	return 0;
}
