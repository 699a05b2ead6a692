# pyvisa-sim needs a file to start from. The devices are added by visa.py.
spec: "1.1"
devices: {}
resources: {}
