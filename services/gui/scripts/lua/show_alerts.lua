-- The alerts of an interface. ntopng's `id_to_delete` only offers the deletion: following a link changes nothing.
local alert_table = require 'ui.alerts.table'
local data = require 'ui.data'
local format = require 'ui.format'
local forms = require 'ui.forms'
local list = require 'ui.list'
local page = require 'ui.page'
local parts = require 'ui.parts'
local sections = require 'ui.alerts.sections'
local url = require 'ui.url'

local function losses(counts)
  local text = list.join({
    counts.dropped > 0 and format.counted(counts.dropped, 'finding') .. ' opened no alert, as too many of their kind were open.',
    counts.evicted > 0 and format.counted(counts.evicted, 'old alert') .. ' gave way to newer ones.',
    counts.undelivered > 0 and format.counted(counts.undelivered, 'message') .. ' found the delivery queue full.',
  }, ' ')
  return text ~= '' and parts.note('info', text)
end

local function deletion_offer()
  local is_all, index = url.param('id_to_delete') == '__all__', url.integer('id_to_delete', 0, 1e6)
  local alert = index and data.get('/alerts', { offset = index, limit = 1 }).items[1]
  return data.is_admin and (is_all or alert) and parts.note('warn', {
    is_all and 'Delete the alerts of every interface? ' or 'Delete "' .. alert.message .. '"? ',
    forms.action({
      api = is_all and 'DELETE /alerts' or 'DELETE /alerts/' .. alert.id, submit = 'Delete', risky = true, done = 'Deleted',
      next = url.here({ id_to_delete = false }),
    }),
  })
end

page.show({
  title = 'Alerts',
  live = true,
  interface = false,
  build = function()
    local counts = data.get('/alert-counts', { interface = alert_table.interface_id() })
    return {
      subtitle = format.counted(counts.total, 'alert') .. ', ' .. format.count(counts.open) .. ' open',
      tabs = sections.tabs(),
      not counts.enabled and parts.note('warn', 'Alerts are turned off by -H. These are from before.'),
      deletion_offer(),
      alert_table.build(),
      losses(counts),
    }
  end,
})
