local data = require 'ui.data'
local folder = require 'ui.folder'
local format = require 'ui.format'
local host_table = require 'ui.host_table'
local parts = require 'ui.parts'

local function tiles(host)
  local has_rates = data.has_rates()
  local function direction(label, swatch, traffic, rate)
    local note = has_rates and format.rate(rate) .. ' now' or format.counted(traffic.packets, 'packet')
    return {
      label = label,
      swatch = swatch,
      value = format.bytes(traffic.bytes),
      note = note,
      href = host_table.tab_url(host, 'traffic'),
    }
  end
  local active, contacts = host.activeFlows, host.contacts
  return parts.tiles({
    has_rates and {
      label = 'Rate',
      value = format.rate(host.rate.bytes),
      note = format.packet_rate(host.rate.packets),
      href = host_table.tab_url(host, 'flows') .. '&sort=-rate',
    },
    {
      label = 'Traffic',
      value = format.bytes(host.bytes),
      note = format.counted(host.packets, 'packet'),
      href = host_table.tab_url(host, 'ndpi'),
    },
    direction('Sent', 'sent', host.sent, host.rate.sentBytes),
    direction('Received', 'received', host.received, host.rate.receivedBytes),
    {
      label = 'Flows',
      value = format.count(active.asClient + active.asServer),
      note = format.count(active.asServer) .. ' as server',
      href = host_table.tab_url(host, 'flows'),
    },
    {
      label = 'Contacts',
      value = format.count(#contacts.asClient + #contacts.asServer),
      note = format.count(#contacts.asServer) .. ' called it',
      href = host_table.tab_url(host, 'contacts'),
    },
  })
end

return {
  order = 10,
  label = 'Overview',
  build = function(host) return { tiles(host), parts.columns(folder.build('host_panels', host)) } end,
}
