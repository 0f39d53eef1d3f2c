-- What was read from inside the flow's packets: a panel for each key of `flow.details` that is present.
local dns = require 'ui.dns'
local list = require 'ui.list'
local parts = require 'ui.parts'

local function joined(texts) return texts and table.concat(texts, ', ') end

local function panel_of(order, key, title, rows_of)
  return {
    order = order,
    visible = function(flow) return flow.details and next(flow.details[key] or {}) end,
    build = function(flow)
      local facts = parts.facts(rows_of(flow.details[key]))
      return #facts.items > 0 and parts.panel({ title = title, facts })
    end,
  }
end

return {
  panel_of(30, 'tls', 'TLS', function(tls)
    local certificate = tls.certificate or {}
    return {
      { 'Version', tls.version },
      { 'ALPN', joined(tls.alpn) },
      { 'JA4', tls.ja4 },
      { 'Subject', certificate.subject },
      { 'Issuer', certificate.issuer },
      { 'Certified names', joined(certificate.names) },
      { 'Valid from', certificate.notBefore and parts.time(certificate.notBefore) },
      { 'Valid until', certificate.notAfter and parts.time(certificate.notAfter) },
    }
  end),
  panel_of(
    31,
    'http',
    'HTTP',
    function(http)
      return {
        { 'Request', list.join({ http.method, http.url }, ' ') },
        { 'Status', http.status },
        { 'Content type', http.contentType },
        { 'User agent', http.userAgent },
        { 'Forwarded for', http.forwardedFor },
      }
    end
  ),
  panel_of(
    32,
    'dns',
    'DNS',
    function(message)
      return {
        { 'Question', message.query },
        { 'Type', dns.record_type(message.queryType) },
        { 'Response', dns.response_code(message.responseCode) },
        { 'Answers', joined(message.answers) },
      }
    end
  ),
  panel_of(33, 'ssh', 'SSH', function(ssh) return { { 'Client', ssh.client }, { 'Server', ssh.server } } end),
  panel_of(
    34,
    'dhcp',
    'DHCP',
    function(dhcp)
      return {
        { 'Host name', dhcp.hostName },
        { 'Vendor class', dhcp.vendorClass },
        { 'MAC', dhcp.mac },
        { 'Address', dhcp.address },
      }
    end
  ),
  panel_of(40, 'extra', 'Further fields', function(extra)
    return list.map(list.keys(extra), function(label) return { label, extra[label] } end)
  end),
}
