-- Host keys. Loaded by `lua_utils`.

--- `{host, vlan}` for `address` or `address@vlan`. The VLAN is 0 if there is none.
function hostkey2hostinfo(key)
  local host, vlan = (key or ''):match('^([^@]*)@?(.*)$')
  return { host = key and host, vlan = tonumber(vlan) or 0 }
end

--- The same, from the parameters `host` and `vlan`.
function url2hostinfo(parameters)
  local info = hostkey2hostinfo(parameters.host)
  if info.vlan == 0 then info.vlan = tonumber(parameters.vlan) or 0 end
  return info
end

--- `address` or `address@vlan`, for a host table, or for the end `"cli"` or `"srv"` of a flow table.
function hostinfo2hostkey(info, side)
  local address = side and info[side .. '.ip'] or info.host or info.ip or info.mac or info.name or ''
  local vlan = tonumber(info.vlan) or 0
  return vlan ~= 0 and address .. '@' .. vlan or address
end

--- The same, after `host=`.
function hostinfo2url(info, side)
  -- A name that stands in for the address may hold anything.
  return 'host=' .. hostinfo2hostkey(info, side):gsub('[^%w.:@_-]', wiretop.url_encode)
end
