"""From results to who is infected: a decoder for each way of knowing, and simulation, which measures one."""
