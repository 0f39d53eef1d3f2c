local breakdowns = require 'ui.breakdowns'
local charts = require 'ui.charts'
local format = require 'ui.format'
local host_charts = require 'ui.host_charts'
local list = require 'ui.list'
local parts = require 'ui.parts'

local TRANSPORTS = {
  { key = 'tcp', name = 'TCP', filter = 'tcp' },
  { key = 'udp', name = 'UDP', filter = 'udp' },
  { key = 'icmp', name = 'ICMP', filter = 'icmp or icmp6' },
  { key = 'other', name = 'Other IP', filter = 'not (tcp or udp or icmp or icmp6)' },
}

local function tcp_health(host)
  local tcp = host.transports.tcp
  local packets = tcp.sent.packets + tcp.received.packets
  local function share(count) return format.count(count) .. ' (' .. format.percent(count, packets) .. ')' end
  return parts.facts({
    { 'Packets', format.count(packets) },
    { 'Retransmitted', share(host.tcp.retransmissions) },
    { 'Out of order', share(host.tcp.outOfOrder) },
  })
end

return {
  order = 60,
  label = 'Traffic',
  build = function(host)
    local rows = list.map(TRANSPORTS, function(transport)
      local traffic = host.transports[transport.key]
      local href = host_charts.flows_url(host, transport.filter)
      local value = traffic.sent.bytes + traffic.received.bytes
      return { name = transport.name, href = href, value = value, sent = traffic.sent, received = traffic.received }
    end)
    return {
      parts.columns({
        parts.panel({
          title = 'Transport protocols',
          charts.shares({ label = 'Transport protocols', unit = 'bytes', items = rows }),
        }),
        parts.panel({ title = 'TCP', tcp_health(host) }),
      }),
      parts.panel({ flush = true, breakdowns.two_way('Transport protocols', 'Protocol', rows) }),
    }
  end,
}
