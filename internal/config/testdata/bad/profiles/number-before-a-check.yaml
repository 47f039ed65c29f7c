protocols: [text]
check: sum-hex
points:
  a: { read: { send: "R\r", reply: "*{value:number}{check}\r" } }
