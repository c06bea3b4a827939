"""The papers' earlier methods and their rivals. Each module lists what its source leaves open."""
