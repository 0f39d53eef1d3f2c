local links = require 'ui.links'
local parts = require 'ui.parts'

local CONFIDENCE = {
  rule = 'By one of your rules',
  dpi = 'From the content of its packets',
  guess = 'Guessed from its port or address',
  none = 'Not recognised',
}

return {
  order = 20,
  build = function(flow)
    local details = flow.details or {}
    local tunnel, ports = details.tunnel, details.routerPorts
    return parts.panel({
      title = 'Flow',
      parts.facts({
        { 'Application', links.application(flow.app or flow.l7) },
        {
          'Protocol',
          {
            flow.app and { links.flows_with('l7', flow.l7), 'over ' },
            links.flows_with('proto', flow.proto, links.protocol_name(flow.proto)),
          },
        },
        { 'Named', CONFIDENCE[flow.confidence] },
        { 'Category', links.flows_with('category', flow.category) },
        { 'Listed', flow.listing },
        { 'Name asked for', links.flows_with('name', flow.host) },
        { 'ICMP', details.icmp and 'type ' .. details.icmp.type .. ', code ' .. details.icmp.code },
        {
          'VLAN',
          flow.vlan ~= 0
            and { links.flows_with('vlan', flow.vlan), flow.outerVlan ~= 0 and 'inside ' .. flow.outerVlan },
        },
        { 'Tunnel', tunnel and tunnel.kind .. ' ' .. tunnel.id },
        { 'First seen', parts.time(flow.first) },
        { 'Last seen', parts.time(flow.last) },
        { 'Probe', links.flows_with('probe', flow.probe) },
        { 'Site', links.flows_with('site', flow.site) },
        { 'Exporter', links.flows_with('exporter', flow.exporter) },
        { 'Router ports', ports and 'in ' .. ports.input .. ', out ' .. ports.output },
        { 'Sampling', details.samplingRate and '1 in ' .. details.samplingRate },
        { 'Community ID', flow.communityId },
      }),
    })
  end,
}
