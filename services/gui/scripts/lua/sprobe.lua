-- The busiest processes and users.
local charts = require 'ui.charts'
local parts = require 'ui.parts'
local processes = require 'ui.activity.processes'
local tops = require 'ui.tops'

processes.show(function()
  local applications = tops.applications({ limit = 8, filter = processes.ANY })
  return parts.columns({
    processes.ranking('Processes', 'name', {}),
    processes.ranking('Users', 'user', {}),
    parts.panel({ title = 'Applications', charts.ranking(applications) }),
  })
end)
