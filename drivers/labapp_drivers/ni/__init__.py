"""National Instruments DAQ devices, through the ``nidaqmx`` package."""
