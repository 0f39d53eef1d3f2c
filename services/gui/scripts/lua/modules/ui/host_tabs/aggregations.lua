local data = require 'ui.data'

return {
  order = 92,
  label = 'Aggregations',
  visible = function() return data.interface.aggregations ~= nil end,
  build = function(host) return (require('ui.activity.aggregation_table').build({ client = host.key })) end,
}
