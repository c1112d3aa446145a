# The container's configuration. After a change: docker compose restart headgateway

# A container has no machine id to make one from. Give each gateway its own.
gateway: docker
data_dir: /var/lib/headgateway

# The compose file sets mqtt.url to its own mosquitto.

# `docker compose run --rm headgateway scan` prints what to put here.
#subjects:
#  wearer:
#    sensors:
#      headset: { driver: witmotion-serial, port: /dev/ttyUSB0 }
