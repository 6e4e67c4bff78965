"""Orders that are not split, on identical looms: the classic problem of sequencing jobs on parallel machines."""
