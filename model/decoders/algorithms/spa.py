from . import Algorithm

ALGORITHM = Algorithm(engine=None, corrected=False, fixed_point=False)
