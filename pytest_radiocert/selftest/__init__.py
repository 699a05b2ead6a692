"""`radiocert check --self-test`: each driver against its real instrument, judged by physics."""
