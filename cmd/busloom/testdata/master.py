"""A pymodbus master. Arguments: rtu or ascii, and a serial port or host:port."""
import sys

from pymodbus.client import ModbusSerialClient, ModbusTcpClient
from pymodbus.transaction import ModbusAsciiFramer, ModbusRtuFramer

protocol, port = sys.argv[1:]
framer = ModbusRtuFramer if protocol == "rtu" else ModbusAsciiFramer
if port.startswith("/"):
    client = ModbusSerialClient(port, framer=framer, baudrate=9600, timeout=30)
else:
    host, number = port.split(":")
    client = ModbusTcpClient(host, port=int(number), framer=framer, timeout=30)
client.connect()

print("levels", client.read_input_registers(0, 2, slave=1).registers)
client.write_registers(0, [7, 8], slave=1)
client.write_register(2, 9, slave=1)
print("registers", client.read_holding_registers(0, 4, slave=1).registers)
client.write_coils(0, [True, False, True], slave=1)
print("coils", client.read_coils(0, 3, slave=1).bits[:3])
print("exception", client.read_holding_registers(99, 1, slave=1).exception_code)
