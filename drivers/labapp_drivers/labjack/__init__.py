"""The LabJack T7, by Modbus TCP over Ethernet."""
