local breakdowns = require 'ui.breakdowns'
local filter = require 'ui.filter'
local host_charts = require 'ui.host_charts'
local parts = require 'ui.parts'
local tops = require 'ui.tops'

local BANDS = 14
local ROWS = 50

return {
  order = 40,
  label = 'Peers',
  aliases = { 'talkers' },
  build = function(host)
    local groups = tops.flow_groups('client,server', { filter = filter.host(host), limit = ROWS })
    if groups.total == 0 then return parts.panel({ parts.empty('No peers', host_charts.NO_FLOWS) }) end
    return {
      parts.panel({
        title = 'Talkers',
        note = 'clients on the left, servers on the right',
        tops.talkers({ filter = filter.host(host), limit = BANDS }, groups.total > 4 and 'tall' or nil),
      }),
      parts.panel({
        title = 'Peers',
        note = breakdowns.cut_note(ROWS, groups.total),
        flush = true,
        breakdowns.talks(groups),
      }),
    }
  end,
}
