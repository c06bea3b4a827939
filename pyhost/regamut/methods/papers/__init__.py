"""The papers' earlier methods and their rivals. docs/other-methods.md lists what each source leaves open."""
