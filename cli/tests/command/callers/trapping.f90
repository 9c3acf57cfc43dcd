! Valid calls whose work raises exceptions, in a program that is built to stop at them.
program trapping
  use, intrinsic :: ieee_arithmetic, only: ieee_value, ieee_positive_inf
  use lorentz_mod
  use hyperbola_mod
  use peak_mod
  implicit none
  real(8), parameter :: pi = 4 * atan(1d0)
  real(8) :: inf, edges(131), out(130), value, error
  integer :: status, i

  inf = ieee_value(1d0, ieee_positive_inf)
  edges = [-inf, -1d300, (0.25d0 * i, i = -63, 63), 1d300, inf]
  call expect("infinite limits", lorentz(-inf, inf), pi)
  call expect("a pole", hyperbola_pv(0d0, 3d0), log(2d0))
  call expect("parameters", peak(-1d300, inf, 2d0, 0d0, 1d-100), 2d100 * pi)
  call expect("inverse", lorentz_inverse(-inf, 1d-200), -1d200)
  call lorentz_bins(edges, out)
  call expect("bins", sum(out(2:129)), pi)
  call peak_batch(edges(:130), edges(2:), 1d0, 0d0, 1d0, out)
  call expect("batch", sum(out(2:129)), pi)
  call hyperbola_checked(0d0, 3d0, value, error, status)
  if (status /= 3) error stop "checked"
  if (command_argument_count() > 0) print *, pi / (status - 3)

contains

  subroutine expect(what, found, truth)
    character(*), intent(in) :: what
    real(8), intent(in) :: found, truth
    if (.not. abs(found - truth) <= 1d-13 * abs(truth)) error stop what
  end subroutine expect

end program trapping
