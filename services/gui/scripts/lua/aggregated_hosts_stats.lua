-- Traffic summed by name. Takes `aggregation` (a kind), `protocol` and `client`.
require('ui.activity.aggregation_table').show()
