// Slabs are 64 kiB.
