-- A page in the style of ntopng 1.2: the usual preamble, the page frame, and markup by `print`.
dirs = ntop.getDirs()
package.path = dirs.installdir .. '/scripts/lua/modules/?.lua;' .. package.path
require 'lua_utils'

sendHTTPHeader('text/html')
ntop.dumpFile(dirs.installdir .. '/httpdocs/inc/header.inc')
dofile(dirs.installdir .. '/scripts/lua/inc/menu.lua')

interface.find(ifname)
local stats = interface.getStats()

-- `print` escapes nothing, and names come from the network.
print('<h1>Hello, ' .. wiretop.escape(_SESSION.user) .. '</h1>')
if stats then
  print('<p>' .. wiretop.escape(stats.name) .. ' has seen ' .. bytesToSize(stats.stats_bytes))
  print(' in ' .. formatPackets(stats.stats_packets) .. '.</p><ul>')
  for name, counters in pairsByKeys(stats.ndpi, asc) do
    print('<li>' .. wiretop.escape(name) .. ': ' .. bytesToSize(counters['bytes.rcvd']) .. '</li>')
  end
  print('</ul>')
end

dofile(dirs.installdir .. '/scripts/lua/inc/footer.lua')
