"""The net, the loop catcher and the arm. Each judges from the true geometry whether it has caught its target."""
