local format = require 'ui.format'
local links = require 'ui.links'
local list = require 'ui.list'
local parts = require 'ui.parts'

return {
  order = 10,
  build = function(host)
    local network, total = host.network, host.totalFlows
    return parts.panel({
      title = 'Identity',
      parts.facts({
        { 'Address', host.ip },
        {
          'Name',
          host.name
            and { host.name, ' ', host.nameSource and parts.tag(host.nameSource, nil, 'Where the name comes from') },
        },
        { 'VLAN', host.vlan ~= 0 and links.hosts_with('vlan', host.vlan) },
        { 'MAC', host.mac and links.device(host.mac) },
        { 'Vendor', links.hosts_with('vendor', host.vendor) },
        { 'System', links.hosts_with('os', host.os) },
        {
          'Network',
          network and links.hosts_with('net', network.cidr, list.join({ network.name, network.cidr }, ' ')),
        },
        {
          'Groups',
          #host.groups > 0 and list.map(host.groups, function(name, position) return { position > 1 and '· ', links.hosts_with('group', name) } end),
        },
        { 'Country', links.country(host.country) },
        { 'City', host.location and host.location.city },
        { 'AS', links.asn(host.asn, host.asName) },
        { 'Category', links.flows_with('category', host.category) },
        { 'Listed', host.listing },
        {
          'Flows in all',
          format.count(total.asClient) .. ' as client, ' .. format.count(total.asServer) .. ' as server',
        },
        { 'First seen', parts.time(host.first) },
        { 'Last seen', parts.time(host.last) },
      }),
    })
  end,
}
