local data = require 'ui.data'

return {
  order = 93,
  label = 'Processes',
  aliases = { 'sprobe' },
  visible = function() return data.interface.hasProcesses end,
  build = function(host) return (require('ui.activity.processes').table({ host = host.key })) end,
}
