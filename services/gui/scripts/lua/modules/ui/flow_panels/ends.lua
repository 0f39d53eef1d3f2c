local flow_table = require 'ui.flow_table'
local format = require 'ui.format'
local links = require 'ui.links'
local list = require 'ui.list'
local parts = require 'ui.parts'

local TCP = 6
local TCP_FLAGS = { 'FIN', 'SYN', 'RST', 'PSH', 'ACK', 'URG', 'ECE', 'CWR' }

local function flag_tags(flags)
  return list.map(
    TCP_FLAGS,
    function(name, position)
      return math.floor(flags / 2 ^ (position - 1)) % 2 == 1 and parts.tag(name, name == 'RST' and 'bad' or nil)
    end
  )
end

local function process_text(process)
  return process
    and {
      links.flows_with('process', process.name),
      process.pid and parts.muted('pid ' .. process.pid),
      process.user and { 'as ', links.flows_with('user', process.user) },
    }
end

local function end_panel(title, flow, side, name, process)
  local key, is_tcp = links.host_key(side.ip, flow.vlan), flow.proto == TCP
  return parts.panel({
    title = title,
    parts.facts({
      { 'Host', parts.pair(links.host(key, name), side['local'] and parts.tag('local', 'good')) },
      { 'Address', name and name ~= key and links.host(key) },
      { 'Port', side.port ~= 0 and links.port(side.port) },
      { 'MAC', links.flows_with('mac', side.mac) },
      { 'Country', links.country(side.country) },
      { 'AS', links.asn(side.asn) },
      { 'Process', process_text(process) },
      { 'Sent', format.traffic(side) },
      { 'TCP flags', is_tcp and side.tcpFlags > 0 and flag_tags(side.tcpFlags) },
      { 'Latency', side.latency > 0 and string.format('%.2f ms', side.latency) },
      { 'Retransmitted', is_tcp and format.counted(side.retransmissions, 'packet') },
      { 'Out of order', is_tcp and format.counted(side.outOfOrder, 'packet') },
    }),
  })
end

return {
  order = 10,
  build = function(flow)
    local details = flow.details or {}
    return {
      end_panel('Client', flow, flow.client, flow.client.name, details.clientProcess),
      end_panel('Server', flow, flow.server, flow_table.server_name(flow), details.serverProcess),
    }
  end,
}
