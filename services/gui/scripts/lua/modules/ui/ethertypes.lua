-- Names for the types of frames that are not IP.
local ethertypes = {}

local NAMES = {
  [0x0806] = 'ARP', [0x8809] = 'LACP', [0x8863] = 'PPPoE', [0x8864] = 'PPPoE', [0x888e] = '802.1X', [0x88cc] = 'LLDP', [0x88f7] = 'PTP',
}
-- Below this, the field is the length of an 802.2 frame.
local FIRST_TYPE = 0x600

function ethertypes.name(number) return NAMES[number] or number < FIRST_TYPE and 'LLC' or string.format('0x%04x', number) end

return ethertypes
