local breakdowns = require 'ui.breakdowns'
local charts = require 'ui.charts'
local data = require 'ui.data'
local ethertypes = require 'ui.ethertypes'
local format = require 'ui.format'
local interface_charts = require 'ui.interface_charts'
local links = require 'ui.links'
local list = require 'ui.list'
local parts = require 'ui.parts'
local tables = require 'ui.tables'

local FAMILIES = {
  ipv4 = { name = 'IPv4', filter = 'ip' },
  ipv6 = { name = 'IPv6', filter = 'ip6' },
  arp = { name = 'ARP' },
  mpls = { name = 'MPLS' },
  other = { name = 'Other frames' },
}


local function families(details)
  return list.map(list.keys(details.families), function(key)
    local family = FAMILIES[key] or { name = key }
    return {
      name = family.name,
      value = details.families[key].packets,
      href = family.filter and links.flows_url(family.filter),
    }
  end)
end

local function non_ip_table(senders)
  table.sort(senders, function(a, b) return a.bytes > b.bytes end)
  return tables.plain({
    label = 'Traffic that is not IP',
    rows = list.first(senders, breakdowns.MAX_ROWS),
    columns = {
      { label = 'Sender', cell = function(sender) return sender.mac and links.device(sender.mac) or format.NONE end },
      { label = 'Type', cell = function(sender) return ethertypes.name(sender.ethertype) end },
      {
        label = 'VLAN',
        priority = 2,
        cell = function(sender) return sender.vlan ~= 0 and links.hosts_with('vlan', sender.vlan) end,
      },
      { label = 'Last seen', priority = 2, cell = function(sender) return parts.time(sender.last) end },
      breakdowns.column('Packets', function(sender) return format.count(sender.packets) end),
      breakdowns.column('Traffic', function(sender) return format.bytes(sender.bytes) end),
    },
  })
end

return {
  order = 30,
  label = 'Packets',
  build = function()
    local details = data.details()
    return {
      interface_charts.throughput('packets'),
      parts.columns({
        parts.panel({ title = 'Packets by size', breakdowns.packet_sizes(details.sizes) }),
        parts.panel({
          title = 'Packets by type',
          charts.shares({ label = 'Packets by type', unit = 'count', items = families(details) }),
        }),
      }),
      #details.nonIp > 0 and parts.panel({
        title = 'Traffic that is not IP',
        note = breakdowns.cut_note(breakdowns.MAX_ROWS, #details.nonIp),
        flush = true,
        non_ip_table(details.nonIp),
      }),
    }
  end,
}
