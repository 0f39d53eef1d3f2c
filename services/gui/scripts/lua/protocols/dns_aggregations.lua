require('ui.activity.aggregation_table').show('DNS')
