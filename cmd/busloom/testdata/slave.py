"""A pymodbus slave at address 7. Arguments: the port, and rtu or ascii."""
import asyncio
import sys

from pymodbus.datastore import ModbusSequentialDataBlock, ModbusServerContext, ModbusSlaveContext
from pymodbus.server.async_io import ModbusSerialServer
from pymodbus.transaction import ModbusAsciiFramer, ModbusRtuFramer


async def main(port, protocol):
    memory = ModbusSlaveContext(
        co=ModbusSequentialDataBlock(0, [False] * 16),
        di=ModbusSequentialDataBlock(0, [True, False] * 8),
        hr=ModbusSequentialDataBlock(0, list(range(100, 116))),
        ir=ModbusSequentialDataBlock(0, [0x999A, 0x41AD]),  # 21.7, low word first
        zero_mode=True,
    )
    framer = ModbusRtuFramer if protocol == "rtu" else ModbusAsciiFramer
    server = ModbusSerialServer(ModbusServerContext({7: memory}, single=False), framer, port=port, baudrate=9600)
    await server.start()
    print("ready", flush=True)
    await server.serve_forever()


asyncio.run(main(*sys.argv[1:]))
