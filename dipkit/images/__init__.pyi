from . import data as data
from .reading import imread as imread
from .writing import imwrite as imwrite
