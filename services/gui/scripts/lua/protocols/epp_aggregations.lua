require('ui.activity.aggregation_table').show('EPP')
