"""The working shared by the methods that sample a response: ZOH, FOH and impulse."""
