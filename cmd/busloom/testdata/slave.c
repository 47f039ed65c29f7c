/* A libmodbus RTU slave whose holding register n starts as 1000 + n.
 * Arguments: the port, the address, and the milliseconds that each request takes. */
#include <errno.h>
#include <modbus.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

int main(int argc, char **argv)
{
	if (argc != 4)
		return 2;
	modbus_t *modbus = modbus_new_rtu(argv[1], 9600, 'N', 8, 1);
	modbus_mapping_t *memory = modbus_mapping_new(0, 0, 1000, 0);
	if (!modbus || !memory || modbus_set_slave(modbus, atoi(argv[2])) < 0 || modbus_connect(modbus) < 0)
		return 1;
	for (int n = 0; n < memory->nb_registers; n++)
		memory->tab_registers[n] = 1000 + n;
	puts("ready");
	fflush(stdout);

	for (;;) {
		uint8_t request[MODBUS_RTU_MAX_ADU_LENGTH];
		int length = modbus_receive(modbus, request);
		if (length < 0 && errno != ETIMEDOUT && errno < MODBUS_ENOBASE)
			return 1;
		if (length > 0) {
			usleep(1000 * atoi(argv[3]));
			modbus_reply(modbus, request, length, memory);
		}
	}
}
