# A wired headphone with motion, EMG and heart rate: every analysis but posture.
# Copy this to /etc/headgateway/headgateway.yaml. The wiring is in docs/sensors.md.
#
# Whoever wears electrodes must not be wired to anything on mains power: run the Pi from a battery.

mains: 50   # or 60: the hum to filter out

mqtt:
  url: mqtt://127.0.0.1:1883

subjects:
  wearer:
    sensors:
      # Flat on top of the band, with its x axis to the front.
      motion:
        driver: icm42688
        device: /dev/spidev0.0
        placement: head
        side: top
      # Electrodes in the ear pad, behind an amplifier. A clench is known at once; teach a smile with:
      # headgateway calibrate expression smile
      emg:
        driver: mcp3208
        device: /dev/spidev0.1
        channel: 0
        gain: 1000   # the amplifier's
        placement: ear
      # A pulse clip on the earlobe, and a board on USB that prints a line such as "12000,64" every second.
      pulse:
        driver: text
        port: /dev/ttyACM0   # better its name in /dev/serial/by-id, from `headgateway scan`
        rate: 1
        columns: [time_ms, hr_bpm]
        placement: ear
