"""How a drone moves and stays safe, in arena metres and wall seconds. No I/O."""
