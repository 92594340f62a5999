"""`geom_names` writes text that stays where it is put."""

import pandas as pd
from plotnine import geom_text

from ordplot.plot.geoms.inks import with_defaults
from ordplot.plot.style.lettering import text_scale


class geom_names(geom_text):
    """This is `geom_text`, in a default size that follows the theme's."""

    def setup_data(self, data: pd.DataFrame) -> pd.DataFrame:
        with_defaults(self, size=7 * text_scale())
        return super().setup_data(data)
