"""Where UAVs should be: costs, transport, medoids and the tracker."""
