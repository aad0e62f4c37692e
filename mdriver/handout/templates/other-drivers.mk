
# Under these names the driver checks on a giant heap, and fails a read of memory that was never written.
OTHER_DRIVERS := mdriver-emulate mdriver-uninit
$(OTHER_DRIVERS): mdriver ;
.PHONY: $(OTHER_DRIVERS)
