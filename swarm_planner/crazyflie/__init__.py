"""The cflib link, and virtual drones that speak CRTP."""
