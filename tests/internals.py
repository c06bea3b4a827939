"""The internal objects, made from the keywords that a user would give."""

from regamut.colour.conversion import Conversion
from regamut.colour.spec import ConversionSpec
from regamut.options import JobOptions
from regamut.transform import Transform


def options_of(**keywords):
    return JobOptions.of(keywords, options_of)


def transform_of(source, target, **keywords):
    options = options_of(**keywords)
    return Transform(options.transform(options.conversion(source, target)))


def conversion_of(source, target, **keywords):
    return Conversion(ConversionSpec.of(source, target, **keywords))
