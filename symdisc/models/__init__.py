"""Transfer functions, state space, difference equations and exchange with other tools."""
