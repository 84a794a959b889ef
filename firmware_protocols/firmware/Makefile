# make [GAUGE=digimatic|frame24] [FRAME24_DECIMALS=2|3] [MOTOR=1|0] [flash PORT=/dev/ttyACM0]
GAUGE ?= digimatic
FRAME24_DECIMALS ?= 2
MOTOR ?= 1
PORT ?= /dev/ttyACM0
BOOTLOADER_BAUD ?= 115200
BUILD ?= build

WARNINGS = -Wall -Wextra -Werror
SOURCES = main.c clock.c encoder.c home.c link.c motor.c sampler.c gauge_$(GAUGE).c
SETTINGS = -DMOTOR=$(MOTOR) -DFRAME24_DECIMALS=$(FRAME24_DECIMALS) -DFIRMWARE_NAME='"uno-$(GAUGE)-1"'

# Always rebuilt, in a second, so that a changed setting cannot leave an old image to be flashed.
.PHONY: firmware flash harness

firmware: | $(BUILD)
	avr-gcc -std=gnu11 $(WARNINGS) -mmcu=atmega328p -DF_CPU=16000000UL -Os -flto $(SETTINGS) $(SOURCES) -o "$(BUILD)/camqc.elf"
	avr-objcopy -O ihex -j .text -j .data "$(BUILD)/camqc.elf" "$(BUILD)/camqc.hex"

flash: firmware
	avrdude -p atmega328p -c arduino -P "$(PORT)" -b $(BOOTLOADER_BAUD) -D -U "flash:w:$(BUILD)/camqc.hex:i"

harness: | $(BUILD)
	$(CC) -std=gnu2x $(WARNINGS) -O2 simulator/*.c -lsimavr -lelf -lm -o "$(BUILD)/harness"

$(BUILD):
	mkdir -p "$@"
