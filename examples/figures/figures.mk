# `make figures` redraws the manual's diagrams in docs/images from the sources in this folder.

PACKAGES_figures := graphviz librsvg2-bin
FIGURE_SOURCES := $(wildcard $(addprefix examples/figures/*.,dot gp json))
FIGURES := $(patsubst examples/figures/%,figure-%,$(basename $(FIGURE_SOURCES)))

.PHONY: figures
figures: $(FIGURES)

figure-%: examples/figures/%.dot | $(call debian,figures)
	dot -Tpng -Gdpi=90 $< -o docs/images/$*.png

figure-%: examples/figures/%.gp | $(TOOLS)
	gnuplot -e "image='docs/images/$*.png'" $<

figure-%: examples/figures/%.json | $(call debian,figures) $(call pypi,examples/figures)
	$(VENV)/bin/wavedrompy --input $< --svg $(BUILD)/$*.svg
	rsvg-convert --background-color white --zoom 1.2 $(BUILD)/$*.svg -o docs/images/$*.png
