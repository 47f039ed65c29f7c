protocols: [adam]
check: sum-hex
refusals: ["?{value:number}\r"]
points:
  a: { read: { send: "#{AA}", reply: ">{value:decimal}" } }
