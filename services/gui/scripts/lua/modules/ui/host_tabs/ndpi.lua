local breakdowns = require 'ui.breakdowns'
local charts = require 'ui.charts'
local filter = require 'ui.filter'
local host_charts = require 'ui.host_charts'
local list = require 'ui.list'
local parts = require 'ui.parts'

local SLICES = 8

return {
  order = 30,
  label = 'Applications',
  build = function(host)
    local rows = list.map(host.applications, function(application)
      local href = host_charts.flows_url(host, filter.test('application', application.name))
      return { name = application.name, href = href, sent = application.sent, received = application.received }
    end)
    return {
      parts.panel({
        title = 'Applications',
        note = 'since the host was first seen',
        charts.shares(host_charts.applications(host, SLICES)),
      }),
      #rows > 0 and parts.panel({ flush = true, breakdowns.two_way('Applications', 'Application', rows) }),
    }
  end,
}
