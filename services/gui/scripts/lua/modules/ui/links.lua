-- Names that lead to their detail.
local filter = require 'ui.filter'
local format = require 'ui.format'
local parts = require 'ui.parts'
local url = require 'ui.url'

local links = {}

local PROTOCOLS = {
  [0] = 'IP',
  [1] = 'ICMP',
  [2] = 'IGMP',
  [6] = 'TCP',
  [17] = 'UDP',
  [47] = 'GRE',
  [50] = 'ESP',
  [51] = 'AH',
  [58] = 'IPv6-ICMP',
  [89] = 'OSPF',
  [103] = 'PIM',
  [112] = 'VRRP',
  [132] = 'SCTP',
}

--- Each takes one value: a host key, a flow id, a port, a filter, a filter.
links.host_url = url.pages('host_details', 'host')
links.flow_url = url.pages('flow_details', 'flow_key')
links.port_url = url.pages('port_details', 'port')
links.flows_url = url.pages('flows_stats', 'filter')
links.hosts_url = url.pages('hosts_stats', 'filter')

links.application_url = url.pages('flows_stats', 'application')

--- The flows between two hosts, given by their keys.
function links.talk_url(one, other) return links.flows_url('host ' .. one .. ' and host ' .. other) end

function links.host_key(ip, vlan) return vlan and vlan ~= 0 and ip .. '@' .. vlan or ip end

function links.protocol_name(number) return PROTOCOLS[number] or tostring(number) end

function links.host(key, name)
  return parts.link(
    name or key,
    links.host_url(key),
    'name',
    name and name ~= key and name .. ' (' .. key .. ')' or key
  )
end

function links.application(name) return parts.link(name, links.application_url(name), 'name') end

function links.device(mac, name) return parts.link(name or mac, url.page('devices', { mac = mac }), 'name') end

function links.port(port) return parts.link(port, links.port_url(port)) end

--- The flows whose `field` has this value. Nil without a value.
function links.flows_with(field, value, text)
  return value and parts.link(text or value, links.flows_url(filter.test(field, value)), 'name')
end

function links.hosts_with(field, value, text)
  return value and parts.link(text or value, links.hosts_url(filter.test(field, value)), 'name')
end

--- The browser spells the country's name out.
function links.country(code)
  return code and { part = 'country', code = code, href = links.hosts_url(filter.test('country', code)) }
end

function links.asn(number, name)
  return number and links.hosts_with('asn', number, name and name .. ' (AS' .. number .. ')' or 'AS' .. number)
end

--- A figure that leads somewhere without drawing the eye.
function links.figure(text, href) return parts.link(text, href, 'quiet') end

--- A rate in a table, where silence is a dash.
function links.rate(bytes_per_second, href)
  if bytes_per_second == 0 then return parts.muted(format.NONE) end
  return links.figure(format.rate(bytes_per_second), href)
end

return links
