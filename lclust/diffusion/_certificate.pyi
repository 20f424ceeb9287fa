from lclust.diffusion._region import Region

class Measurement:
    size: int
    volume: float
    mass: float
    mass_error: float
    missing_mass: float
    min_residue: float
    max_residue: float
    min_inside: float
    rounding: float
    lasting_rounding: float
    unresolved_mass: float
    seed_product: float
    residue_product: float

def measure(region: Region) -> Measurement: ...
def residues_hold(found: Measurement, level: float, gap: float, most_rounding: float) -> bool: ...
