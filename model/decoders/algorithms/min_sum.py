from . import Algorithm

ALGORITHM = Algorithm(engine=None, corrected=True, fixed_point=True)
