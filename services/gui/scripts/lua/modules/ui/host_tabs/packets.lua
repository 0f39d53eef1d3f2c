local breakdowns = require 'ui.breakdowns'
local parts = require 'ui.parts'

return {
  order = 70,
  label = 'Packets',
  build = function(host)
    return parts.columns({
      parts.panel({ title = 'Sent', note = 'packets by size', breakdowns.packet_sizes(host.sizes.sent, 'sent') }),
      parts.panel({
        title = 'Received',
        note = 'packets by size',
        breakdowns.packet_sizes(host.sizes.received, 'received'),
      }),
    })
  end,
}
