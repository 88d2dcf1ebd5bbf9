from .model import Model, X, Y
from .networks import chain, layout, pair, ring, star, tree
