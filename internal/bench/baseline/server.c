/* The benchmark's baseline: libmodbus answering many clients from memory.
 * It listens on a free loopback port and prints the port's number. */
#include <arpa/inet.h>
#include <modbus.h>
#include <netinet/tcp.h>
#include <stdio.h>
#include <sys/select.h>
#include <unistd.h>

int main(void)
{
	modbus_t *modbus = modbus_new_tcp("127.0.0.1", 0);
	modbus_mapping_t *memory = modbus_mapping_new(0, 0, 100, 100);
	int listener = modbus_tcp_listen(modbus, 128), highest = listener, on = 1;
	struct sockaddr_in address;
	socklen_t size = sizeof address;
	fd_set open;

	if (listener < 0 || getsockname(listener, (struct sockaddr *)&address, &size) < 0)
		return 1;
	printf("%d\n", ntohs(address.sin_port));
	fflush(stdout);

	FD_ZERO(&open);
	FD_SET(listener, &open);
	for (;;) {
		fd_set ready = open;
		if (select(highest + 1, &ready, NULL, NULL, NULL) < 0)
			return 1;
		for (int fd = 0; fd <= highest; fd++) {
			uint8_t request[MODBUS_TCP_MAX_ADU_LENGTH];
			int n;

			if (!FD_ISSET(fd, &ready))
				continue;
			if (fd == listener) {
				if ((n = accept(listener, NULL, NULL)) < 0)
					return 1;
				setsockopt(n, IPPROTO_TCP, TCP_NODELAY, &on, sizeof on);
				FD_SET(n, &open);
				highest = n > highest ? n : highest;
				continue;
			}
			modbus_set_socket(modbus, fd);
			if ((n = modbus_receive(modbus, request)) > 0) {
				modbus_reply(modbus, request, n, memory);
			} else if (n < 0) {
				close(fd);
				FD_CLR(fd, &open);
			}
		}
	}
}
