local parts = require 'ui.parts'

return {
  order = 100,
  visible = function(summary) return summary ~= nil and summary.time > 0 end,
  build = function(summary) return { part = 'status_clock', parts.time(summary.time) } end,
}
