# A configuration is named BOARD-ADC, or BOARD-ADC-OUTPUT for a kind of output that is a build
# option. Boards and ADCs are found by their folders; docs/porting.md says what each must hold.

BOARDS := $(notdir $(wildcard rtl/boards/*))
ADCS := $(notdir $(wildcard rtl/adcs/*))
include $(wildcard rtl/boards/*/board.mk)

CONFIGURATIONS := $(foreach board,$(BOARDS),$(addprefix $(board)-,$(ADCS)) \
	$(addprefix $(board)-$($(board)_ADC)-,$($(board)_OPTIONS)))

board_of = $(word 1,$(subst -, ,$(1)))
adc_of = $(word 2,$(subst -, ,$(1)))
option_of = $(filter $($(call board_of,$(1))_OPTIONS),$(subst -, ,$(1)))
fact_of = $($(call board_of,$(1))_$(2))
outputs_of = $(or $(call option_of,$(1)),$(call fact_of,$(1),OUTPUTS))

# The parameters of the module `subnyq_top`, as NAME=VALUE.
parameters_of = CLOCK_MHZ=$(call fact_of,$(1),CLOCK_MHZ) \
	FAST_CORE=$(if $(filter VexRiscv,$(call fact_of,$(1),CORE)),1,0) \
	HAS_ABZ=$(words $(filter abz,$(call outputs_of,$(1)))) \
	HAS_SERIAL=$(words $(filter serial,$(call outputs_of,$(1))))

PORTABLE_RTL := $(wildcard rtl/core/*.v rtl/core/outputs/*.v rtl/soc/*.v)
rtl_of = $(PORTABLE_RTL) $(wildcard rtl/adcs/$(call adc_of,$(1))/*.v) \
	$(wildcard rtl/boards/$(call board_of,$(1))/*.v)
board_file_of = rtl/boards/$(call board_of,$(1))/board.mk
core_of = $(GENERATED)/subnyq_$(call fact_of,$(1),CORE).v
adc_macro_of = -DSUBNYQ_ADC=subnyq_$(call adc_of,$(1))
RTL_INCLUDES := -Irtl/core -Irtl/core/outputs -Irtl/soc -I$(GENERATED)
RTL_HEADERS := $(wildcard rtl/*/*.vh rtl/*/*/*.vh) $(BOOT_ROM)

vexriscv_package = $$($(PYTHON) -c 'import pythondata_cpu_vexriscv as p; print(p.data_location)')
$(GENERATED)/subnyq_%.v: rtl/soc/vexriscv.sed $(call pypi,sw/tools)
	@mkdir -p $(@D)
	@sed -f $< "$(vexriscv_package)/$*.v" > $@
	@sed -i 's/@NAME@/$*/g' $@
