# Two people on one gateway. Each has their own topics, calibrations and device in Home Assistant.
# Copy this to /etc/headgateway/headgateway.yaml. Every key is described in docs/configuration.md.
# Commands then name the person: headgateway recentre --subject ann

mqtt:
  url: mqtt://127.0.0.1:1883

subjects:
  ann:
    name: Ann
    sensors:
      # The addresses are from `headgateway scan`.
      headset: { driver: witmotion-ble, address: "C4:7F:51:0A:12:01", placement: head }
      strap: { driver: heart-rate, address: "A0:9E:1A:0A:12:02", placement: chest }
  ben:
    name: Ben
    analyses:
      head: { sensitivity: high }
      balance: { enabled: false }
    sensors:
      earbud: { driver: esense, address: "00:04:79:0A:12:03", placement: ear, side: left }
